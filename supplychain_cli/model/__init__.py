"""The one network model: its data, states, plans and objectives."""
