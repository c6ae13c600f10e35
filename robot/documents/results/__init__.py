"""Documents about a whole contest: the protocol, certificates, the site and the judges' folder."""
