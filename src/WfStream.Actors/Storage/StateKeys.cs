namespace WfStream.Actors.Storage;

/// <summary>The keys of a partition's state. They are stored, so they never change.</summary>
internal static class StateKeys
{
    public const string Fields = "fields";

    public const string Incidents = "incidents";

    public const string Corrections = "corrections";

    /// <summary>Where windows may be joined, the offset up to which the stored state has learned.</summary>
    public const string Learned = "learned";

    /// <summary>Followed by the name of a check of text, time, repeats or silence, a slash and the name of its entry.</summary>
    public const string Checks = "check/";

    /// <summary>Followed by the URI-escaped name of a device.</summary>
    public const string Devices = "profile/d/";

    /// <summary>Followed by the URI-escaped group, a slash and the chunk's name.</summary>
    public const string Baselines = "baseline/";
}
