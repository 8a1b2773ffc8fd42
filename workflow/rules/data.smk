NETWORKS = Asks(TASKS.network, "quick_network")
SIMULATIONS = Asks(TASKS.simulate, "quick_simulation")
SHARDS = Asks(TASKS.shard, "quick_simulation")
MERGES = Asks(TASKS.merge, "quick_merging")
IMPORTS = Asks(TASKS.import_dataset, "quick_simulation")
REFERENCES = Asks(TASKS.reference, "quick_simulation")


rule network:
    """Read or draw a network, and balance it if that is due."""
    output:
        network=NETWORK,
        edges="results/networks/{network}/{draw}.tsv",
    log:
        "results/logs/network/{network}/{draw}.log",
    benchmark:
        "results/benchmarks/network/{network}/{draw}.tsv"
    wildcard_constraints:
        network=any_of(TASKS.networks),
        draw=r"shared|rep\d+",
    group:
        NETWORKS.group
    conda:
        own_environment
    threads: NETWORKS.threads
    resources:
        mem_mb=NETWORKS.mem_mb,
        runtime=NETWORKS.runtime,
    params:
        spec=NETWORKS.spec,
        digests=NETWORKS.digests,
    script:
        "../scripts/network.py"


rule simulate:
    """Simulate a dataset that needs neither shards nor noise."""
    input:
        network=network_of,
    output:
        cells=DATASET,
    log:
        "results/logs/simulate/{scenario}/rep{replicate}.log",
    benchmark:
        "results/benchmarks/simulate/{scenario}/rep{replicate}.tsv"
    wildcard_constraints:
        scenario=made_by("simulate"),
        replicate=NUMBER,
    group:
        SIMULATIONS.group
    conda:
        own_environment
    threads: SIMULATIONS.threads
    resources:
        mem_mb=SIMULATIONS.mem_mb,
        runtime=SIMULATIONS.runtime,
    params:
        spec=SIMULATIONS.spec,
        digests=SIMULATIONS.digests,
    script:
        "../scripts/simulate.py"


rule shard:
    """Simulate some of a dataset's cells."""
    input:
        network=network_of,
    output:
        cells=temp(SHARD),
    log:
        "results/logs/shard/{simulation}/rep{replicate}/{shard}.log",
    benchmark:
        "results/benchmarks/shard/{simulation}/rep{replicate}/{shard}.tsv"
    wildcard_constraints:
        simulation=any_of(TASKS.simulations),
        replicate=NUMBER,
        shard=NUMBER,
    group:
        SHARDS.group
    conda:
        own_environment
    threads: SHARDS.threads
    resources:
        mem_mb=SHARDS.mem_mb,
        runtime=SHARDS.runtime,
    params:
        spec=SHARDS.spec,
        digests=SHARDS.digests,
    script:
        "../scripts/simulate.py"


rule unmeasured_shard:
    """Likewise before noise. These are kept, so that other noise needs no new simulation."""
    input:
        network=network_of,
    output:
        cells=KEPT_SHARD,
    log:
        "results/logs/unmeasured_shard/{simulation}/rep{replicate}/{shard}.log",
    benchmark:
        "results/benchmarks/unmeasured_shard/{simulation}/rep{replicate}/{shard}.tsv"
    wildcard_constraints:
        simulation=any_of(TASKS.simulations),
        replicate=NUMBER,
        shard=NUMBER,
    group:
        SHARDS.group
    conda:
        own_environment
    threads: SHARDS.threads
    resources:
        mem_mb=SHARDS.mem_mb,
        runtime=SHARDS.runtime,
    params:
        spec=SHARDS.spec,
        digests=SHARDS.digests,
    script:
        "../scripts/simulate.py"


rule merge:
    """Stream shards into a dataset, and add any measurement noise."""
    input:
        network=network_of,
        shards=shards_of,
    output:
        dataset=DATASET,
    log:
        "results/logs/merge/{scenario}/rep{replicate}.log",
    benchmark:
        "results/benchmarks/merge/{scenario}/rep{replicate}.tsv"
    wildcard_constraints:
        scenario=made_by("merge"),
        replicate=NUMBER,
    group:
        MERGES.group
    conda:
        own_environment
    threads: MERGES.threads
    resources:
        mem_mb=MERGES.mem_mb,
        runtime=MERGES.runtime,
    params:
        spec=MERGES.spec,
        digests=MERGES.digests,
    script:
        "../scripts/merge.py"


rule import_dataset:
    """Copy an existing dataset and its truth."""
    output:
        dataset=DATASET,
    log:
        "results/logs/import_dataset/{scenario}/rep{replicate}.log",
    benchmark:
        "results/benchmarks/import_dataset/{scenario}/rep{replicate}.tsv"
    wildcard_constraints:
        scenario=made_by("import_dataset"),
        replicate=NUMBER,
    group:
        IMPORTS.group
    conda:
        own_environment
    threads: IMPORTS.threads
    resources:
        mem_mb=IMPORTS.mem_mb,
        runtime=IMPORTS.runtime,
    params:
        spec=IMPORTS.spec,
        digests=IMPORTS.digests,
    script:
        "../scripts/import_dataset.py"


rule reference:
    """Run the reference model, and compare it with the first replicate."""
    input:
        network=network_of,
    output:
        cells="results/datasets/{scenario}/reference.h5ad",
        table=COMPARISON,
    log:
        "results/logs/reference/{scenario}.log",
    benchmark:
        "results/benchmarks/reference/{scenario}.tsv"
    wildcard_constraints:
        scenario=any_of(TASKS.references),
    group:
        REFERENCES.group
    conda:
        own_environment
    threads: REFERENCES.threads
    resources:
        mem_mb=REFERENCES.mem_mb,
        runtime=REFERENCES.runtime,
    params:
        spec=REFERENCES.spec,
        digests=REFERENCES.digests,
    script:
        "../scripts/reference.py"
