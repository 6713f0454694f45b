"""Writes every sample file into a folder, and prints what they hold as JSON."""

import json
import os
import sys

import hdf5_samples
import scan_samples
import tesr_samples
from samples import EXPECTED

os.chdir(sys.argv[1])
for module in (hdf5_samples, scan_samples, tesr_samples):
    module.write()
print(json.dumps(EXPECTED))
