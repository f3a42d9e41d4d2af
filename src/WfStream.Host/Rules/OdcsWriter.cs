using System.Text;
using WfStream.Connectors.Rules.Model;
using WfStream.Host.Settings;
using WfStream.Host.Terminals;

namespace WfStream.Host.Rules;

/// <summary>Writes drafted rules as a contract in the Open Data Contract Standard, version 3.1.</summary>
internal sealed class OdcsWriter(IReadOnlyList<FieldRule> rules)
{
    private readonly StringBuilder yaml = new();

    /// <param name="rules">One for each field. Each names the object or array that holds it.</param>
    /// <param name="name">The name of the topic or the file.</param>
    /// <param name="origin">What it was drafted from.</param>
    public static string Write(IReadOnlyList<FieldRule> rules, string name, string origin)
    {
        var writer = new OdcsWriter(rules);
        writer.yaml.Append(null, $"""
            # A data contract, drafted from {Printable.Lines(origin.ReplaceLineEndings(" "))}.
            # Its bounds are wide on purpose: tighten what you know. Enforce it with --contract FILE.
            apiVersion: v3.1.0
            kind: DataContract
            id: {Quote(name)}
            name: {Quote(name)}
            version: 0.1.0
            status: draft
            schema:
              - name: {Quote(name)}
                logicalType: object

            """);
        writer.WriteMembers(null, "    ");
        return writer.yaml.ToString();
    }

    // Every text is quoted, since YAML reads 2024, true and no as other things.
    private static string Quote(string text) => YamlText.InQuotes(text);

    // YAML 1.1 takes 1E+20 for a text.
    private static string Spell(Limit limit) =>
        limit.Text.Contains('.') ? limit.Text : limit.Text.Replace("E", ".0E", StringComparison.Ordinal);

    private void WriteMembers(string? holder, string indent)
    {
        var members =
            rules.Where(rule => rule.Within == holder && (holder is null || rule.Path[holder.Length] == '.')).ToList();
        Line(indent, members is [] ? null : "properties:");
        foreach (var member in members)
        {
            Line(indent, $"  - name: {Quote(member.Path[(holder?.Length + 1 ?? 0)..])}");
            WriteProperty(member, indent + "    ");
        }
    }

    private void WriteProperty(FieldRule rule, string indent)
    {
        var type = rule.Types switch
        {
            ValueTypes.Any => null,
            ValueTypes.Text => "string",
            ValueTypes.Time => "timestamp",
            _ => FieldRule.Spell(rule.Types),
        };
        Line(indent, type is null ? null : $"logicalType: {type}");
        Line(indent, rule.IsRequired ? "required: true" : null);
        Line(indent, rule.HasBounds ? "logicalTypeOptions:" : null);
        Line(indent, rule.Min is null ? null : $"  minimum: {Spell(rule.Min)}");
        Line(indent, rule.Max is null ? null : $"  maximum: {Spell(rule.Max)}");
        if (rule.Values is { } values)
        {
            Line(indent, "quality:");
            Line(indent, "  - metric: invalidValues");
            Line(indent, "    mustBe: 0");
            Line(indent, "    arguments:");
            Line(indent, $"      validValues: [{string.Join(", ", values.Select(value => Quote(value.Text)))}]");
        }

        if (rule.Types == ValueTypes.Object)
        {
            WriteMembers(rule.Path, indent);
        }
        else if (rule.Types == ValueTypes.Array
            && rules.FirstOrDefault(each => each.Path == rule.Path + "[]") is { Types: not ValueTypes.Any } element)
        {
            Line(indent, "items:");
            WriteProperty(element, indent + "  ");
        }
    }

    private void Line(string indent, string? text)
    {
        if (text is not null)
        {
            yaml.Append(indent).Append(text).Append('\n');
        }
    }
}
