using WfStream.Actors.Events;

namespace WfStream.Host.Dashboard;

/// <summary>
/// Lets the dashboard of a running stage count the parts of a joined window as they are committed. The window's event
/// comes up to a minute later, and then only what has not been counted is left of it. It is safe for threads.
/// </summary>
internal sealed class Previews
{
    /// <summary>A window's event may never be read. The oldest is then forgotten.</summary>
    private const int MostWindows = 10_000;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, WindowCleaned> counted = [];
    private readonly Dictionary<int, string> lastTold = [];

    /// <summary>Notes a part, and returns whether to count it. Its window's event may have overtaken it.</summary>
    public bool Add(WindowCleaned part)
    {
        lock (gate)
        {
            if (lastTold.GetValueOrDefault(part.Partition) == part.Window)
            {
                return false;
            }

            counted[part.Window] = counted.GetValueOrDefault(part.Window)?.Join(part) ?? part;
            if (counted.Count > MostWindows)
            {
                counted.RemoveAt(0);
            }

            return true;
        }
    }

    /// <summary>A window's event, less its parts in the counts that a dashboard adds up.</summary>
    public WindowCleaned RestOf(WindowCleaned told)
    {
        lock (gate)
        {
            if (lastTold.Count < MostWindows)
            {
                lastTold[told.Partition] = told.Window;
            }

            return !counted.Remove(told.Window, out var parts) ? told : told with
            {
                Records = told.Records - parts.Records,
                Kept = told.Kept - parts.Kept,
                Rejected = told.Rejected - parts.Rejected,
                Unjudged = told.Unjudged - parts.Unjudged,
                Measures = parts.Measures is { } earlier && told.Measures is { } all ? RestOf(all, earlier) : told.Measures,
            };
        }
    }

    private static FieldMeasures RestOf(FieldMeasures all, FieldMeasures earlier)
    {
        var byField = earlier.Fields.ToLookup(each => each.Field);
        return new(all.Records - earlier.Records, [.. all.Fields.Select(each => each with
        {
            Rejected = each.Rejected - byField[each.Field].Sum(part => part.Rejected),
            Empty = each.Empty - byField[each.Field].Sum(part => part.Empty),
        })]);
    }
}
