# A method as a command, in a language that every machine has. It scores a pair by its
# correlation, and halves the score if the regulator is expressed later than the target.
#
#     methods:
#       - name: early_first
#         command: awk -f examples/early_first.awk {pseudotime} {expression} > {output}

BEGIN { FS = ","; OFS = "\t" }

FNR == 1 { next }  # headers

# PseudoTime.csv has a row for each cell.
NR == FNR { time[++cells] = $2; next }

# ExpressionData.csv has a row for each gene, with the cells in the same order.
{
    gene = $1
    total[gene] = weighted = squares = 0
    for (cell = 1; cell <= cells; cell++) {
        level[gene, cell] = value = $(cell + 1)
        total[gene] += value
        squares += value ^ 2
        weighted += value * time[cell]
    }
    scatter[gene] = squares - total[gene] ^ 2 / cells
    mean_time[gene] = total[gene] ? weighted / total[gene] : 0
}

function correlation(a, b,    cell, products) {
    if (scatter[a] <= 0 || scatter[b] <= 0) return 0
    for (cell = 1; cell <= cells; cell++) products += level[a, cell] * level[b, cell]
    return (products - total[a] * total[b] / cells) / sqrt(scatter[a] * scatter[b])
}

END {
    print "regulator", "target", "score"
    for (regulator in total)
        for (target in total)
            if (target != regulator && target != "stimulus") {
                late = regulator != "stimulus" && mean_time[regulator] > mean_time[target]
                print regulator, target, correlation(regulator, target) / (late ? 2 : 1)
            }
}
