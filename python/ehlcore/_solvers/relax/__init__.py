"""The paper's splittings, and the relaxation methods that are built on them."""
