package live

import "time"

// schedulerDelay is the run queue time that a simulation would not find for itself, since it has an ideal scheduler,
// no other programs, and clients that are independent of each other. unseenCores is work that it has and the baseline lacks.
func (b *baseline) schedulerDelay(cores, clients int, unseenCores float64) time.Duration {
	// Close to saturation, the queue's length says little about the clients' independence, nor do bursts cost throughput.
	const mostUtilization = 0.7
	simulated := b.queueingAmongBackends(float64(cores) - unseenCores)
	busyCores := (b.cpu+b.longCPU).Seconds()/b.elapsed.Seconds() + unseenCores
	if busyCores < mostUtilization*float64(min(cores, clients)) {
		simulated = min(simulated, fromSeconds(independentQueue(cores, clients, busyCores)*b.elapsed.Seconds()))
	}
	return time.Duration(float64(max(b.runQueue-simulated, 0)) * float64(b.clientsRunQueue) / float64(max(b.runQueue, 1)))
}

// queueingAmongBackends is the run queue time that is due to more backends being runnable than there are cores.
func (b *baseline) queueingAmongBackends(cores float64) (total time.Duration) {
	for runnable, length := range b.timeAt {
		total += time.Duration(max(float64(runnable)-cores, 0) * float64(length))
	}
	return total
}

// independentQueue is the mean length of the run queue if independent clients keep so many cores busy.
func independentQueue(cores, clients int, busyCores float64) (queued float64) {
	low, high := 0.0, 4*busyCores/float64(clients)/(1-busyCores/float64(min(cores, clients)))
	for range 40 {
		middle := (low + high) / 2
		var busy float64
		busy, queued = finiteSourceQueue(cores, clients, middle)
		if busy < busyCores {
			low = middle
		} else {
			high = middle
		}
	}
	return queued
}

// finiteSourceQueue solves the M/M/c//N queue, or machine repair model, for a ratio of service time to think time.
func finiteSourceQueue(cores, clients int, ratio float64) (busy, queued float64) {
	const rescaleAt = 1e100
	weight, total := 1.0, 1.0
	for runnable := 1; runnable <= clients; runnable++ {
		running := min(runnable, cores)
		weight *= ratio * float64(clients-runnable+1) / float64(running)
		total += weight
		busy += weight * float64(running)
		queued += weight * float64(runnable-running)
		if total > rescaleAt {
			weight /= total
			busy /= total
			queued /= total
			total = 1
		}
	}
	return busy / total, queued / total
}
