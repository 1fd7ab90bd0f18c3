module example.com/owncontroller

go 1.26.0
