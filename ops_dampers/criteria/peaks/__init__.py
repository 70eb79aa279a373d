"""The criterion of peak responses under ground-motion records."""
