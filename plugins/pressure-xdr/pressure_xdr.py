"""For an `exec` port: turns a weather station's MDA into the XDR that most barographs read."""

import re
import sys

for line in sys.stdin.buffer:
    # Field 3 is the pressure in bars. An empty one gives nothing.
    if found := re.match(rb"\$(\w\w)MDA,[^,]*,[^,]*,(\d+\.\d+),B", line):
        talker, bars = found[1].decode(), found[2].decode()
        print(f"${talker}XDR,P,{bars},B,Barometer", flush=True)
