# Sums up each output/NAME/tables/comparison.csv on one line, from the values that have a bound.

function raise(key, value) {
    if (value > worst[name, key]) {
        worst[name, key] = value
    }
}

FNR == 1 {
    for (i = 1; i <= NF; i++) {
        at[$i] = i
    }
    depth = split(FILENAME, path, "/")
    name = path[depth - 2]
    names[++count] = name
    next
}

$at["status"] != "shown" {
    bounded[name]++
    within[name] += $at["status"] == "within"
    nearer[name] += $at["status"] == "nearer"
    difference = $at["difference"] + 0
    if ($at["column"] == "beta") {
        raise($at["model"], 100 * (difference < 0 ? -difference : difference))
    } else if ($at["column"] == "err_validation") {
        raise("error", 1 + difference)
    }
}

END {
    print "\n== Comparison with the published values (output/NAME/tables/comparison.md)"
    printf "%-7s %-26s %s\n", "", "largest difference in beta", "  largest ratio of   values within"
    printf "%-7s %8s %8s %8s %s\n", "study", "model", "LRA", "PCE", " validation errors    their bounds"
    for (i = 1; i <= count; i++) {
        name = names[i]
        remark = nearer[name] ? ", and " nearer[name] " nearer to the reference" : ""
        if (within[name] + nearer[name] < bounded[name]) {
            remark = remark "  MISSED"
        }
        printf "%-7s %7.1f%% %7.1f%% %7.1f%% %18.2f %9d of %2d%s\n", name, worst[name, "original"],
            worst[name, "lra"], worst[name, "pce"], worst[name, "error"],
            within[name], bounded[name], remark
    }
}
