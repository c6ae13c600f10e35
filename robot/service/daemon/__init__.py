"""The long-running process: its main loop, the intake of emails, the steps for each contest, and the workers."""
