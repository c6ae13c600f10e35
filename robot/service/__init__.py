"""The running robot: intake, the life of a contest, the outbox, digests and the daemon."""
