"""`cltcheck serve`: the page and the HTTP API on a run store."""
