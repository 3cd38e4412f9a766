"""Text, pictures and files of results."""
