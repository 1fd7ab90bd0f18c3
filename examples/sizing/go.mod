module example.com/sizing

go 1.26.0
