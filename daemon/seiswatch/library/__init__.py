"""`seiswatch.analyse` and `seiswatch.outlook`: the daemon's engine, from DataFrames and to DataFrames."""
