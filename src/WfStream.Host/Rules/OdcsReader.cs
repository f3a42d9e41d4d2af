using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Rules.Model;
using WfStream.Host.Settings;

namespace WfStream.Host.Rules;

/// <summary>Turns one object of a contract in the Open Data Contract Standard, version 3.0 or 3.1, into rules.</summary>
internal sealed class OdcsReader
{
    private const string OfManyRecords = "it is about many records, and rules see one";

    /// <summary>
    /// The keys of an object or a property that ask nothing of a record, or that are read along with another.
    /// </summary>
    private static readonly string[] Descriptive =
    [
        "id", "name", "physicalName", "physicalType", "logicalType", "businessName", "description", "tags", "examples",
        "authoritativeDefinitions", "customProperties", "dataGranularityDescription", "primaryKeyPosition", "partitioned",
        "partitionKeyPosition", "classification", "encryptedName", "criticalDataElement", "transformSourceObjects",
        "transformLogic", "transformDescription",
    ];

    private readonly Contract contract = new();

    public static Contract Read(YamlPlace root, string? objectName, string stream)
    {
        if (root["apiVersion"] is { } version && !version.Text.TrimStart('v').StartsWith('3'))
        {
            throw version.Wrong($"is {version.Text}, and WfStream reads version 3 of the Open Data Contract Standard");
        }

        var reader = new OdcsReader();
        var objects = root["schema"]?.Items.ToList() ?? [];
        var chosen = Choose(root, objects, objectName, stream);
        reader.Walk(chosen, path: null, within: null, depth: 0);
        objects.Where(other => other != chosen).ToList()
            .ForEach(other => reader.contract.Skip(other, NameOf(other), "it describes other records"));
        foreach (var level in root["slaProperties"]?.Items ?? [])
        {
            reader.contract.Skip(level, null, level["property"]?.Text);
        }

        return reader.contract;
    }

    /// <summary>The name that the records use.</summary>
    private static string NameOf(YamlPlace element) =>
        (element["physicalName"] ?? element["name"])?.Text ?? throw element.Wrong("has an item with no name");

    private static YamlPlace Choose(YamlPlace root, List<YamlPlace> objects, string? wanted, string stream)
    {
        if (objects is [])
        {
            throw new SettingException($"The contract {root.File} has no 'schema', and so says nothing of records.");
        }

        string[] names = wanted is null ? [stream, Path.GetFileName(stream).Split('.')[0]] : [wanted];
        var named = objects.Find(each =>
            names.Intersect([NameOf(each), each["name"]?.Text], StringComparer.OrdinalIgnoreCase).Any());
        return named ?? (wanted is null && objects is [var only] ? only : throw new SettingException(
            $"The contract {root.File} has no object named {names[^1]}. Give {RuleSettings.ContractObject.Flag} one of "
            + $"{Words.List([.. objects.Select(NameOf)], most: 20)}."));
    }

    private static ValueTypes TypeOf(YamlPlace type) => type.Text switch
    {
        "string" => ValueTypes.Text,
        "number" => ValueTypes.Number,
        "integer" => ValueTypes.Integer,
        "boolean" => ValueTypes.Boolean,
        "object" => ValueTypes.Object,
        "array" => ValueTypes.Array,
        "date" or "timestamp" or "time" => ValueTypes.Time,
        _ => throw type.Wrong($"is '{type.Text}', which is not a logical type of the standard"),
    };

    /// <summary>Whether a quality rule allows no record to fail it, and so can be held against each.</summary>
    private static bool AllowsNone(YamlPlace quality) =>
        (quality["mustBe"] ?? quality["mustBeLessOrEqualTo"])?.Number == 0
        || (quality["mustBeLessThan"]?.Number == 1 && quality["unit"]?.Text is null or "rows")
        || (quality["metric"] is null && !quality.Members.Any(clause => clause.Key.StartsWith("must", StringComparison.Ordinal)));

    private void Walk(YamlPlace element, string? path, string? within, int depth)
    {
        contract.Enter(element, depth);
        var rule = new FieldRule(
            path ?? "", element.Source)
        { Within = within, Types = path is null ? default : Enforceable(element, path) };
        foreach (var clause in element.Members.Where(clause => !clause.IsNull && !Descriptive.Contains(clause.Key)))
        {
            switch (clause.Key)
            {
                case "properties":
                    clause.Items.ToList().ForEach(
                        member => Walk(member, RulePath.Join(path, NameOf(member)), path, depth + 1));
                    break;
                case "items" when path is not null:
                    Walk(clause, $"{path}[]", $"{path}[]", depth + 1);
                    break;
                case "required" when path is not null:
                    rule = rule with { IsRequired = clause.Boolean };
                    break;
                case "logicalTypeOptions" when path is not null:
                    rule = clause.Members.Aggregate(rule, (soFar, option) => WithOption(soFar, option, clause));
                    break;
                case "quality":
                    clause.Items.ToList().ForEach(quality => ReadQuality(quality, path, within));
                    break;
                case "unique" or "primaryKey" when !clause.Boolean:
                    break;
                default:
                    var isOfMany = clause.Key is "unique" or "primaryKey" or "relationships";
                    contract.Skip(clause, path, isOfMany ? OfManyRecords : "the standard has no such key");
                    break;
            }
        }

        Add(rule);
    }

    private void Add(FieldRule rule) => contract.Add(rule with { IsOptional = !rule.IsRequired || rule.Within is not null });

    /// <summary>
    /// A time of day, and a date in a format of its own, may be anything that is not read as a point in time.
    /// </summary>
    private ValueTypes Enforceable(YamlPlace property, string path)
    {
        if (property["logicalType"] is not { } type)
        {
            return ValueTypes.Any;
        }

        var isIso = property["logicalTypeOptions"]?["format"]?.Text.StartsWith(
            "yyyy-MM-dd", StringComparison.OrdinalIgnoreCase) ?? true;
        if (TypeOf(type) == ValueTypes.Time && (type.Text == "time" || !isIso))
        {
            contract.Skip(type, path, type.Text == "time" ? "a time of day" : "a time in a format of its own");
            return ValueTypes.Any;
        }

        return TypeOf(type);
    }

    private FieldRule WithOption(FieldRule rule, YamlPlace option, YamlPlace options)
    {
        if (option.Key == "required")
        {
            contract.Require(option, rule.Path);
            return rule;
        }

        var isBound = option.Key.EndsWith("imum", StringComparison.Ordinal);
        var hasNoMeasure = isBound && (rule.Types & (ValueTypes.Number | ValueTypes.Integer | ValueTypes.Time)) == 0
            && (rule.Types != ValueTypes.Any || options["format"] is not null || !SettingText.TryNumber(option.Text, out _));
        var read = hasNoMeasure ? null : contract.WithShared(rule, option, options);
        if (read is null && option is not { Key: "uniqueItems", Text: "false" })
        {
            contract.Skip(option, rule.Path);
        }

        return read ?? rule;
    }

    private void ReadQuality(YamlPlace quality, string? path, string? within)
    {
        // Version 3.0 has a rule with its arguments beside it, and 3.1 a metric with its arguments under it.
        var kind = (quality["metric"] ?? quality["rule"] ?? quality["type"])?.Text ?? "library";
        var (values, pattern) = (Argument("validValues"), Argument("pattern"));
        var isOfValues = kind is "invalidValues" or "validValues" && (values ?? pattern) is not null;
        var why = path is null || !(isOfValues || kind is "nullValues" or "nullCheck") ? kind
            : !AllowsNone(quality) ? $"{kind} allows some records to fail, and rules see one"
            : quality["severity"]?.Text is "info" or "warning" ? $"{kind} is only for {quality["severity"]!.Text}"
            : null;
        if (why is not null)
        {
            contract.Skip(quality, path, why);
            return;
        }

        Add(new FieldRule(path!, quality.Source)
        {
            Within = within,
            IsRequired = !isOfValues,
            Values = isOfValues && values is not null ? RuleSection.ReadValues(values.Items) : null,
            Pattern = isOfValues && pattern is not null ? contract.PatternOf(pattern, path!) : null,
        });

        YamlPlace? Argument(string name) => quality["arguments"]?[name] ?? quality[name];
    }
}
