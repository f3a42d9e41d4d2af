namespace WfStream.Actors.Events;

/// <summary>News that is not yet worth telling with a window, and is to be told if no other window follows it.</summary>
/// <param name="Due">When it is to be told.</param>
/// <param name="Events">The news.</param>
internal sealed record OwedNews(DateTimeOffset Due, IReadOnlyList<StreamEvent> Events);
