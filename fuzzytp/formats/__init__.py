"""Problems in and results out: JSON, NumPy archives, CSV and xlsx."""
