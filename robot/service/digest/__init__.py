"""Build and send the judges' digest, and forward tickets to them."""
