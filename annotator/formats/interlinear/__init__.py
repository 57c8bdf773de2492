"""The field linguists’ formats: FLEx and ELAN, read and written back, and Toolbox, read."""
