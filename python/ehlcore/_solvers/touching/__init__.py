"""What a contact needs whose profiles may close the film."""
