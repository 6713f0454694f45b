using System.Collections;
using System.Reflection;
using PureHDF;

namespace Eifg.IO.Microstructures.Hdf5;

/// <summary>
/// What PureHDF knows of a file but does not tell, reached by reflection. The tests use each of these, so a version
/// that renames one fails them.
/// </summary>
internal static class Hdf5Internals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Where the object is in the file, whichever name it was reached by.</summary>
    public static ulong Address(this IH5Object item) => (ulong)item.Member("Reference")!.Member("Value")!;

    public static bool IsBigEndian(this IH5Dataset dataset)
    {
        object type = dataset.Member("InternalDataType")!;
        if (dataset.Type.Class == H5DataTypeClass.Enumerated)
            type = Items(type.Member("Properties")).First().Member("BaseType")!;
        return $"{type.Member("BitField")!.Member("ByteOrder")}" != "LittleEndian";
    }

    public static bool IsInOtherFiles(this IH5Dataset dataset) =>
        dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || dataset.Member("InternalExternalFileList") != null;

    /// <summary>
    /// Whether PureHDF would mix up its chunks. HDF5's newest layout numbers them in the largest shape that the dataset
    /// may grow to, unless two axes have no limit, and PureHDF numbers them in its present shape.
    /// </summary>
    public static bool HasMisplacedChunks(this IH5Dataset dataset) =>
        dataset.Member("InternalDataLayout")!.GetType().Name == "DataLayoutMessage4"
        && dataset.Space.MaxDimensions.Count(length => length == H5Constants.Unlimited) < 2
        && !dataset.Space.MaxDimensions.Skip(1).SequenceEqual(dataset.Space.Dimensions.Skip(1));

    public static IEnumerable<ushort> Filters(this IH5Dataset dataset) =>
        Items(dataset.Member("InternalFilterPipeline")?.Member("FilterDescriptions"))
            .Select(filter => (ushort)filter.Member("Identifier")!);

    /// <summary>
    /// A group's members, without its soft and external links. PureHDF follows those as it lists them, and on a cycle
    /// it overflows the stack. Groups of the old kind list their soft links all the same, but those are read from the
    /// file at each step, so <see cref="WatchedStream"/> ends a cycle.
    /// </summary>
    public static IEnumerable<IH5Object> OwnChildren(this IH5Group group)
    {
        ILookup<string, object> messages = Items(group.Member("Header")!.Member("HeaderMessages"))
            .Select(message => message.Member("Data")!).ToLookup(data => data.GetType().Name);
        if (messages["LinkInfoMessage"].FirstOrDefault() is not object info)
            return group.Children();
        IEnumerable<object> links = (ulong)info.Member("BTree2NameIndexAddress")! == ulong.MaxValue
            ? messages["LinkMessage"]
            : Items(typeof(PureHDF.VOL.Native.NativeGroup).GetMethod("EnumerateLinkMessagesFromLinkInfoMessage", Any)!
                .Invoke(group, [info]));
        string[] names =
        [
            .. links.Where(link => link.Member("LinkInfo")!.GetType().Name == "HardLinkInfo")
                .Select(link => (string)link.Member("LinkName")!),
        ];
        return names.Select(group.Get);
    }

    private static object? Member(this object item, string name) =>
        item.GetType().GetProperty(name, Any)!.GetValue(item);

    private static IEnumerable<object> Items(object? list) => ((IEnumerable?)list)?.Cast<object>() ?? [];
}
