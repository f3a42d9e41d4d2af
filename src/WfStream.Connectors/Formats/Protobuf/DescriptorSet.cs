using Google.Protobuf;
using Google.Protobuf.Reflection;
using WfStream.Actors.Errors;

namespace WfStream.Connectors.Formats.Protobuf;

/// <summary>Finds a message type in the output of <c>protoc --descriptor_set_out</c>.</summary>
internal static class DescriptorSet
{
    private const string HowToMake = "Make one with: protoc --include_imports --descriptor_set_out=FILE your.proto";

    public static ProtobufSchema Load(string path, string? message)
    {
        var files = Read(path);
        var all = files.SelectMany(file => file.MessageTypes.SelectMany(WithNested)).Where(type => !type.IsMapEntry).ToList();
        var own = all.FindAll(type => type.File.Package != "google.protobuf");

        // With no name given, the record is the one message that no other holds.
        var found = message is null
            ? ProtobufSchema.Outermost(own).FindAll(type => type.File == files[^1])
            : all.Find(type => type.FullName == message.TrimStart('.')) is { } exact ? [exact] : own.FindAll(type => type.Name == message);
        if (found is [var only])
        {
            return ProtobufSchema.Named(only);
        }

        var problem = message is null ? "Say which message the records are with --message-type." : $"--message-type '{message}' does not name one message.";
        throw new SettingException($"{problem} {path} has: {string.Join(", ", own.Select(type => type.FullName).Take(30))}.");
    }

    private static IEnumerable<MessageDescriptor> WithNested(MessageDescriptor type) => type.NestedTypes.SelectMany(WithNested).Prepend(type);

    private static IReadOnlyList<FileDescriptor> Read(string path)
    {
        try
        {
            return FileDescriptor.BuildFromByteStrings(FileDescriptorSet.Parser.ParseFrom(File.ReadAllBytes(path)).File.Select(file => file.ToByteString()));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or DescriptorValidationException)
        {
            throw new SettingException($"--descriptor-set {path} cannot be read: {error.Message.TrimEnd('.')}. {HowToMake}");
        }
    }
}
