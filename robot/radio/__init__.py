"""The basic concepts of amateur radio: calls, bands, modes, locators, sport ranks and exchanges."""
