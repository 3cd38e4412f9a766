"""What things are made of: the oil, the bodies, and their dry contact."""
