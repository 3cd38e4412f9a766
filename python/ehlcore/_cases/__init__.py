"""Case files, and the quantities and tables in them."""
