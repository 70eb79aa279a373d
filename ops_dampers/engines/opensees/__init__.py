"""The OpenSees engine. OpenSeesPy itself is only ever imported in worker processes."""
