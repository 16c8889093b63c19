"""What an adjustment says about its own precision and reliability."""
