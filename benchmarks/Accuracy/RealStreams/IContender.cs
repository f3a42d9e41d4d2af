namespace WfStream.Accuracy.RealStreams;

/// <summary>A column of the results: WfStream with some settings, or a peer.</summary>
internal interface IContender
{
    string Name { get; }

    /// <summary>Whether it rejects each record. It starts with no memory of other streams.</summary>
    Task<bool[]> CleanAsync(LabelledStream stream);
}
