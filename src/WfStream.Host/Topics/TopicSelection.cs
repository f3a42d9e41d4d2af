using System.Text.RegularExpressions;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Many;
using WfStream.Connectors.Kafka.Options;
using WfStream.Host.Settings;

namespace WfStream.Host.Topics;

/// <summary>The inputs of a command that serves many: those of a list, or those that match a pattern at this time.</summary>
internal sealed class TopicSelection
{
    private readonly SettingValues values;
    private readonly Regex? pattern;

    private TopicSelection(SettingValues values)
    {
        (this.values, pattern) = (values, values.Get(KafkaSettings.InputPattern));
        Named = pattern is null ? KafkaSettings.Inputs(values) : [.. values.OverriddenTopics.Where(topic => pattern.IsMatch(topic))];
        RefuseClashes();
    }

    /// <summary>The inputs that the settings name: the list, or the matching topics that have settings of their own.</summary>
    public IReadOnlyList<string> Named { get; }

    /// <summary>How often the topics may change, or null for a list.</summary>
    public TimeSpan? Refresh => pattern is null ? null : values.Get(KafkaSettings.InputRefresh);

    /// <summary>Topics with settings of their own that are not selected, as when a name is mistyped.</summary>
    public IReadOnlyList<string> Unused => [.. values.OverriddenTopics.Except(Named)];

    /// <summary>Null if the settings name one topic.</summary>
    public static TopicSelection? Read(SettingValues values)
    {
        if (!values.IsSet(KafkaSettings.InputPattern))
        {
            values.Refuse($"needs {KafkaSettings.InputPattern.Flag}", KafkaSettings.InputRefresh);
            return KafkaSettings.Inputs(values).Count > 1 ? new TopicSelection(values) : null;
        }

        values.Refuse($"and {KafkaSettings.InputPattern.Flag} cannot both be given", KafkaSettings.Input);
        return new TopicSelection(values);
    }

    /// <summary>The settings that a process for this topic alone would have.</summary>
    public SettingValues For(string topic) => values.With(KafkaSettings.Input, topic);

    /// <summary>Makes the function that gives the inputs. While the brokers do not answer, they stay as they were.</summary>
    /// <param name="kafka">The cluster.</param>
    /// <param name="log">Hears of the matching topics that are left out.</param>
    /// <param name="onlyCleaned">Whether a match must have a stage already. Then no input has to be read.</param>
    public Func<CancellationToken, IReadOnlyList<string>> Finder(KafkaCluster kafka, ILogger log, bool onlyCleaned = false)
    {
        if (pattern is null)
        {
            return _ => Named;
        }

        var samples = new OutputSamples(kafka);
        var names = new Dictionary<string, TopicNames>();
        var told = new HashSet<string>();
        IReadOnlyList<string>? found = null;
        return stopping =>
        {
            try
            {
                return found = Match(kafka.ListTopics(), stopping);
            }
            catch (KafkaException failure)
            {
                return found ?? throw KafkaErrors.Explain(failure, "list the topics");
            }
        };

        List<string> Match(IReadOnlySet<string> existing, CancellationToken stopping)
        {
            var matches = existing.Where(topic => pattern.IsMatch(topic)).Order(StringComparer.Ordinal).ToList();
            foreach (string topic in matches.Union(values.OverriddenTopics).Except(names.Keys).ToList())
            {
                names[topic] = KafkaSettings.NameTopics(For(topic));
            }

            // An input that has been deleted is still remembered, since its outputs outlive it.
            var own = names.Values.SelectMany(stage => stage.Outputs).ToHashSet();
            var inputs = matches.FindAll(topic => !own.Contains(topic));
            Leave(inputs, topic => ReservedTopics.IsInternal(topic), "it is named as an internal topic is");
            Leave(inputs, topic => ReservedTopics.IsOutput(topic, existing), "it is named as a stage's output is");
            if (onlyCleaned)
            {
                return inputs.FindAll(topic => existing.Contains(names[topic].Events));
            }

            var written = samples.WrittenByStages([.. inputs.Except(Named)], stopping);
            Leave(inputs, written.Contains, "a stage has written its records");
            return inputs;
        }

        void Leave(List<string> inputs, Func<string, bool> isLeftOut, string why)
        {
            foreach (string topic in inputs.Except(Named).Where(isLeftOut).ToList())
            {
                inputs.Remove(topic);
                if (told.Add(topic))
                {
                    log.Say(LogLevel.Information, $"{topic} matches the pattern, and is left out: {why}.");
                }
            }
        }
    }

    /// <summary>Stages may share a topic in one role, such as the events of all. Any other sharing would mix their messages.</summary>
    private void RefuseClashes()
    {
        var clash = Named
            .SelectMany(input => KafkaSettings.ReadTopics(For(input)).All
                .Zip(KafkaSettings.TopicFlags, (topic, role) => (Topic: topic, Use: $"{role.Flag} of {input}", role.Name)))
            .GroupBy(use => use.Topic)
            .FirstOrDefault(uses => uses.DistinctBy(use => use.Name).Count() > 1);
        if (clash is not null)
        {
            var uses = clash.DistinctBy(use => use.Name).Select(use => use.Use);
            throw new SettingException($"{string.Join(" and ", uses)} name the same topic, {clash.Key}. Each needs its own.");
        }
    }
}
