usage:
  mandatory-flags:
    desc: >-
      None. The rules run on the burstbench package, so install it in the environment that holds
      Snakemake. Conda and Apptainer are needed only by a method of your own that names them.
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
