using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;

namespace WfStream.Speed.Rigs;

/// <summary>A message of a topic.</summary>
internal readonly record struct Record(byte[]? Key, byte[]? Value);

/// <summary>
/// A seeded stream of correlated readings, whose groups take turns. In every fourth block of 1,000, a tenth of the
/// records have one fault: an error code, a stuck record or an offset, in turn.
/// </summary>
internal sealed record Readings(int Count, int Fields = 10, int Groups = 1, int Seed = 0)
{
    private const int Block = 1000;

    /// <summary>Whether each group has levels of its own, which take a random walk.</summary>
    public bool Wanders { get; init; }

    /// <summary>The number in the name of the first group.</summary>
    public int FirstGroup { get; init; }

    /// <summary>A wandering fleet for each partition. They have these devices between them, and no device in common.</summary>
    public static Readings[] Fleets(int partitions, int devices, int each) =>
    [
        .. from partition in Enumerable.Range(0, partitions)
           let first = partition * devices / partitions
           let next = (partition + 1) * devices / partitions
           select new Readings(each, Groups: next - first, Seed: partition) { Wanders = true, FirstGroup = first },
    ];

    public IEnumerable<double[]> Rows()
    {
        var random = new Random(Seed);
        double[] stuck = Draw(random);
        double[][] levels = [.. Enumerable.Range(0, Groups).Select(_ => new double[Fields])];
        for (int i = 0; i < Count; i++)
        {
            double[] row = Draw(random);
            for (int j = 0; j < Fields && Wanders; j++)
            {
                row[j] += levels[i % Groups][j] += Normal.Sample(random, 0, i < Groups ? 8 : 0.3);
            }

            int block = i / Block, field = block / 4 % Fields;
            if (block % 4 == 3 && random.Next(10) == 0)
            {
                row[field] = block % 3 == 0 ? -999 : row[field] + 6;
                row = block % 3 == 1 ? stuck : row;
            }

            yield return row;
        }
    }

    /// <summary>The rows as JSON. If there are groups, a row's group is its key.</summary>
    public IEnumerable<Record> Records() => Rows().Select((row, index) =>
    {
        string members = string.Join(',', row.Select((value, j) => $"\"f{j + 1}\":{Text(value)}"));
        return new Record(Groups > 1 ? Encoding.UTF8.GetBytes(GroupOf(index)) : null, Encoding.UTF8.GetBytes($"{{{members}}}"));
    });

    public IEnumerable<string> CsvLines() => Rows()
        .Select((row, i) => (Groups > 1 ? $"{GroupOf(i)}," : "") + string.Join(',', row.Select(Text)))
        .Prepend((Groups > 1 ? "device," : "") + string.Join(',', Enumerable.Range(1, Fields).Select(j => $"f{j}")));

    private static string Text(double value) => value.ToString("F4", CultureInfo.InvariantCulture);

    private string GroupOf(int index) => $"d{FirstGroup + (index % Groups)}";

    private double[] Draw(Random random)
    {
        double shared = Normal.Sample(random, 0, 1);
        return [.. Enumerable.Range(0, Fields).Select(j => 20 + j + shared + Normal.Sample(random, 0, 1))];
    }
}
