using WfStream.Actors.Errors;

namespace WfStream.Host.Settings;

/// <summary>The part of a settings file that gives single topics settings of their own.</summary>
internal static class TopicSections
{
    public const string Key = "topics";

    /// <summary>What all the topics of a process share.</summary>
    private static IEnumerable<Setting> OfProcess =>
    [
        .. KafkaSettings.Connection.Except([KafkaSettings.Group]), .. KafkaSettings.Pattern, DeliverySettings.UntilEnd,
        PipelineSettings.Workers, .. WebSettings.All, .. LogSettings.All, .. ClusterSettings.All,
    ];

    /// <param name="topics">What stands under <see cref="Key"/>.</param>
    /// <param name="read">Reads a mapping of settings.</param>
    public static IEnumerable<GivenSetting> Read(YamlPlace topics, Func<IEnumerable<YamlPlace>, List<GivenSetting>> read)
    {
        foreach (var topic in topics.Members)
        {
            if (!KafkaSettings.IsTopicName(topic.Key))
            {
                throw topic.Wrong(KafkaSettings.MustBeTopicName);
            }

            foreach (var given in read(topic.Members))
            {
                yield return OfProcess.Any(setting => setting.Name == given.Setting.Name)
                    ? throw new SettingException($"{given.Source} holds for the whole process, so it cannot be set for one topic.")
                    : given with { Topic = topic.Key };
            }
        }
    }
}
