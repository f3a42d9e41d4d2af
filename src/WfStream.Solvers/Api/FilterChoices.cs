namespace WfStream.Solvers;

/// <summary>The algorithm that picks the records to remove.</summary>
public enum Solver
{
    /// <summary>SlicedWF: the mean distance along many directions. Memory is linear in the number of records.</summary>
    Sliced,

    /// <summary>SinkWF: entropic transport in the full space, for wide records. It holds two n × n matrices.</summary>
    Sinkhorn,

    /// <summary>SinkMarg: each record's leave-one-out entropic distance. It holds the same matrices, and takes cubic time.</summary>
    Marginal,
}

/// <summary>How each weight is held to at most 1/((1 − α)n).</summary>
public enum Constraint
{
    /// <summary>The weights are projected back after each step. It needs no tuning.</summary>
    Projection,

    /// <summary>The weights are a softmax and their excess is penalised, as in the paper's algorithms.</summary>
    Penalty,
}

/// <summary>What a record's score measures.</summary>
public enum Scoring
{
    /// <summary>Its distance from the records that the solver kept.</summary>
    Distance,

    /// <summary>That distance, up to four times over for a record in a tight crowd. It finds crowds inside the data, but suspects natural ones too.</summary>
    Crowding,

    /// <summary>How light its weight is, as in the paper: −ln(n·weight).</summary>
    Weight,
}

/// <summary>How fields are brought to one scale.</summary>
public enum Scaling
{
    /// <summary>By the median and the mean absolute deviation, without any crowd that a wide gap sets apart, and with the tails squashed.</summary>
    Robust,

    /// <summary>Robustly, plus the log-odds of each value's rank. It finds wide records with many values at the edge of their range.</summary>
    Ranked,

    /// <summary>By the mean and the standard deviation.</summary>
    Standard,

    /// <summary>Not at all, for fields that share a unit, such as pixels or embeddings.</summary>
    None,
}

/// <summary>How the restarts become one set of weights.</summary>
public enum RestartRule
{
    /// <summary>The first restart, which the projection begins without the most outlying records, unless another gets a fifth farther.</summary>
    Outlying,

    /// <summary>The restart that reached the greatest distance.</summary>
    Best,

    /// <summary>The mean of all restarts, as in the paper.</summary>
    Average,
}
