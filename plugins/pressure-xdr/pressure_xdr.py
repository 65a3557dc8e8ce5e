"""For an `exec` port: turns a weather station's MDA into the XDR that most barographs read."""

import re
import sys

for line in sys.stdin.buffer:
    # Field 3 is the pressure in bars. An empty or impossible one gives nothing.
    found = re.match(rb"\$(\w\w)MDA,[^,]*,[^,]*,(\d+\.\d+),B", line)
    if found and 0.3 < float(found[2]) < 1.2:
        print(f"${found[1].decode()}XDR,P,{found[2].decode()},B,Barometer", flush=True)
