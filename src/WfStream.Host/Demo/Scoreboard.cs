using System.Text;

namespace WfStream.Host.Demo;

/// <summary>Compares what comes out of the stage with the truth about what went in. Any thread may call it.</summary>
internal sealed class Scoreboard
{
    private const string Good = "Good records";

    private readonly Lock gate = new();
    private readonly Dictionary<long, string> inFlight = [];
    private readonly Dictionary<(string Kind, bool Rejected), long> counts = [];
    private long repeated;

    /// <summary>How many records went in and have not come out.</summary>
    public int InFlight
    {
        get
        {
            lock (gate)
            {
                return inFlight.Count;
            }
        }
    }

    public void Sent(FleetMessage message)
    {
        lock (gate)
        {
            inFlight[message.Number] = message.Fault?.Name ?? Good;
        }
    }

    public void Arrived(long number, bool rejected)
    {
        lock (gate)
        {
            if (inFlight.Remove(number, out string? kind))
            {
                counts[(kind, rejected)] = Count(kind, rejected) + 1;
            }
            else
            {
                repeated++;
            }
        }
    }

    public override string ToString()
    {
        lock (gate)
        {
            var table = new StringBuilder().AppendLine((string)$"{"Fault",-54}{"records",9}{"caught",9}{"missed",9}");
            string[] faults = [.. Fault.All.Select(fault => fault.Name)];
            Array.ForEach(faults, fault => Row(fault, Count(fault, true), Count(fault, false)));
            var (caught, missed) = (faults.Sum(fault => Count(fault, true)), faults.Sum(fault => Count(fault, false)));
            var (lost, good) = (Count(Good, true), Count(Good, true) + Count(Good, false));
            long sent = caught + missed + good + inFlight.Count;
            Row("All faults", caught, missed);
            return $"""
                {table}
                Caught {caught:N0} of {caught + missed:N0} bad records ({Percent(caught, caught + missed)}) and missed {missed:N0}.
                Wrongly rejected {lost:N0} of {good:N0} good records ({Percent(lost, good)}).
                {sent:N0} records went in; {inFlight.Count:N0} did not come out, and {repeated:N0} came out twice.
                """;

            void Row(string name, long caught, long missed) =>
                table.AppendLine((string)$"{name,-54}{caught + missed,9:N0}{caught,9:N0}{missed,9:N0}");
        }
    }

    private static string Percent(long part, long whole) => $"{100.0 * part / Math.Max(1, whole):F2}%";

    private long Count(string kind, bool rejected) => counts.GetValueOrDefault((kind, rejected));
}
