namespace WfStream.Actors.Events;

/// <summary>How each field fared in a partition's records since the last such measures.</summary>
/// <param name="Records">How many of those records could be read.</param>
/// <param name="Fields">The judged fields, and any other that was blamed.</param>
internal sealed record FieldMeasures(int Records, IReadOnlyList<FieldMeasure> Fields)
{
    /// <summary>These and some later ones as one.</summary>
    public FieldMeasures Join(FieldMeasures later) => new(
        Records + later.Records,
        [.. Fields.Concat(later.Fields).GroupBy(each => each.Field, (field, both) => new FieldMeasure(
            field,
            both.Sum(each => each.Rejected),
            both.Any(each => each.Empty is not null) ? both.Sum(each => each.Empty) : null,
            both.Min(each => each.Low),
            both.Max(each => each.High)))]);

    public FieldMeasures WithoutValues() =>
        this with { Fields = [.. Fields.Select(each => each with { Low = null, High = null })] };
}

/// <summary>How one field fared.</summary>
/// <param name="Field">Its path.</param>
/// <param name="Rejected">The records that were rejected or blanked with blame on it.</param>
/// <param name="Empty">The records in which it had no value, or null if that is not known.</param>
/// <param name="Low">About the first percentile of its kept numbers.</param>
/// <param name="High">About the 99th.</param>
internal sealed record FieldMeasure(string Field, int Rejected, int? Empty = null, double? Low = null, double? High = null);
