import sys
from pathlib import Path

from burstbench.verification.output import conclusion

passed, summary = conclusion(snakemake.input[0])
Path(snakemake.log[0]).write_text(f"{summary}\n", encoding="utf-8")
print(f"burstbench: {summary}", file=sys.stderr)
sys.exit(0 if passed else 1)
