namespace WfStream.Actors.Errors;

/// <summary>A failure whose message is written for the operator: it names the cause and, where there is one, the fix.</summary>
internal class StageException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A setting that is unknown, out of range or at odds with another. The message names it.</summary>
internal sealed class SettingException(string message) : StageException(message);
