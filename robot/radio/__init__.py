"""The vocabulary of amateur radio: calls, bands, modes, locators, ranks and exchanges."""
