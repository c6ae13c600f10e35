"""Parse judges' commands, record their decisions and answer them."""
