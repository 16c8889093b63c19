"""From observations to adjusted positions and their cofactors."""
