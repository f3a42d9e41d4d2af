using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace WfStream.Accuracy.Streams;

/// <summary>Good records, and the anomalies that the table's authors labelled, if any.</summary>
/// <param name="Name">What the results call it.</param>
/// <param name="Normal">The good records.</param>
/// <param name="Anomalies">The labelled anomalies.</param>
/// <param name="IsOrdered">Whether the order of the good records is part of them, so that they are not shuffled.</param>
internal sealed partial record Table(string Name, double[][] Normal, double[][] Anomalies, bool IsOrdered = false)
{
    /// <summary>Reads NAME.npz, as ADBench publishes it, or NAME.csv.gz, with a header and the label last.</summary>
    public static Table Load(DirectoryInfo folder, string name)
    {
        var file = folder.EnumerateFiles().FirstOrDefault(file => Regex.IsMatch(file.Name, $@"^(\d+_)?{Regex.Escape(name)}\.(npz|csv\.gz)$"))
            ?? throw new FileNotFoundException($"{folder} holds neither {name}.npz nor {name}.csv.gz.");
        var rows = file.Extension == ".npz" ? ReadNpz(file) : ReadCsv(file);
        var byLabel = rows.ToLookup(row => row[^1] != 0, row => row[..^1]);
        return new Table(name, [.. byLabel[false]], [.. byLabel[true]]);
    }

    /// <summary>The table with a share of its good records' cells empty.</summary>
    public Table WithGaps(double share, Random random) =>
        share == 0 ? this : this with { Normal = [.. Normal.Select(row => Array.ConvertAll(row, value => random.NextDouble() < share ? double.NaN : value))] };

    private static List<double[]> ReadCsv(FileInfo file)
    {
        using var reader = new StreamReader(new GZipStream(file.OpenRead(), CompressionMode.Decompress));
        return [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];
    }

    private static List<double[]> ReadNpz(FileInfo file)
    {
        using var archive = ZipFile.OpenRead(file.FullName);
        var (features, isByColumn) = ReadArray(archive, "X.npy");
        var (labels, _) = ReadArray(archive, "y.npy");
        var fields = features.Length / labels.Length;
        return [.. labels.Select((label, row) => Enumerable.Range(0, fields)
            .Select(field => features[isByColumn ? (field * labels.Length) + row : (row * fields) + field]).Append(label).ToArray())];
    }

    private static (double[] Values, bool IsByColumn) ReadArray(ZipArchive archive, string name)
    {
        using var bytes = new MemoryStream();
        using var entry = archive.GetEntry(name)?.Open() ?? throw new InvalidDataException($"The archive has no {name}.");
        entry.CopyTo(bytes);
        var all = bytes.ToArray();
        var start = 10 + BitConverter.ToUInt16(all, 8);
        var header = System.Text.Encoding.ASCII.GetString(all, 10, start - 10);
        var data = all[start..];
        var values = ElementType().Match(header).Groups[1].Value switch
        {
            "f8" => Widen<double>(data),
            "f4" => Widen<float>(data),
            "i8" => Widen<long>(data),
            "i4" => Widen<int>(data),
            "i2" => Widen<short>(data),
            "u2" => Widen<ushort>(data),
            "u1" or "b1" => Widen<byte>(data),
            _ => throw new InvalidDataException($"{name} has elements of a type that is not supported: {header}"),
        };
        return (values, header.Contains("'fortran_order': True", StringComparison.Ordinal));
    }

    private static double[] Widen<T>(byte[] data)
        where T : struct, System.Numerics.INumber<T> =>
        Array.ConvertAll(MemoryMarshal.Cast<byte, T>(data).ToArray(), double.CreateChecked);

    [GeneratedRegex(@"'descr': '[<|](\w+)'")]
    private static partial Regex ElementType();
}
