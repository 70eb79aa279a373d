"""Tables as people save them: records, catalogues and test data."""
