"""Following a contact through time: the grid, the steps and the start at rest."""
