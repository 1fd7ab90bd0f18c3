package advise

// margin is the room that a proposal leaves for the model's error, as shares.
type margin struct {
	// In simulation it must carry 1 + traffic times the rate, with a latency of the target over 1 + latency.
	traffic, latency float64
}

// validated is what at least three in four forecasts of docs/validation.csv stay within. A test holds it to that file.
var validated = margin{traffic: 0.3, latency: 0.75}

// validatedConnections is the most that any point of it has.
const validatedConnections = 16

// widened allows for a machine whose speed varied by a share, and for a latency that the check found understated by one.
func (m margin) widened(unsteadiness, understatement float64) margin {
	return margin{traffic: m.traffic + unsteadiness, latency: max(m.latency, understatement) + unsteadiness}
}
