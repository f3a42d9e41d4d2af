namespace WfStream.Connectors.Kafka.Releasing;

/// <summary>How the selected records of the rejected topic stand.</summary>
internal sealed record ReleaseCount
{
    /// <summary>Those that this release published, or would publish.</summary>
    public long Released { get; set; }

    /// <summary>Those that an earlier release published.</summary>
    public long Earlier { get; set; }

    /// <summary>Those that were never held back.</summary>
    public long Shadow { get; set; }

    /// <summary>Those of which the clean topic has a blanked copy.</summary>
    public long Blanked { get; set; }

    /// <summary>Those that a later record of their key has superseded.</summary>
    public long Superseded { get; set; }

    /// <summary>Those that the clean topic's retention would delete at once.</summary>
    public long Expired { get; set; }

    /// <summary>Those that may have been released, which neither the clean topic nor the control topic can now tell.</summary>
    public long Uncertain { get; set; }

    /// <summary>Whether only the control topic could tell what was released before.</summary>
    public bool WasCleanUnreadable { get; set; }

    /// <summary>Whether superseded records were not looked for, though the clean topic may be compacted.</summary>
    public bool IsCompactionUnknown { get; set; }

    public long Found => Released + Earlier + Shadow + Blanked + Superseded + Expired + Uncertain;
}
