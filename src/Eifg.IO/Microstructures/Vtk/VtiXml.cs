using System.Globalization;
using System.Text;
using System.Xml;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>Goes once through the XML of a .vti file, without holding its text.</summary>
internal sealed class VtiXml : IDisposable
{
    private readonly XmlReader xml;

    public VtiXml(Stream file)
    {
        file.Position = 0;

        // A StreamReader lets raw appended data pass, where the XML reader's own decoder would not.
        xml = XmlReader.Create(
            new StreamReader(file, Encoding.UTF8, leaveOpen: true),
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CloseInput = true });
    }

    /// <summary>The number of the current element, from 1.</summary>
    public long Element { get; private set; }

    public string Name => xml.Name;

    public int Depth => xml.Depth;

    public string? this[string attribute] => xml.GetAttribute(attribute);

    /// <summary>Goes to the start of the next element, if there is one.</summary>
    public bool Next()
    {
        while (Step())
        {
            if (xml.NodeType == XmlNodeType.Element)
                return true;
        }
        return false;
    }

    /// <summary>An attribute's numbers, which must be as many as stated.</summary>
    public T[] Numbers<T>(string attribute, int count, T[]? otherwise = null)
        where T : IParsable<T>
    {
        string? text = this[attribute];
        if (text is null)
            return otherwise ?? throw Damage.Of($"its {Name} has no {attribute}");
        InvalidDataException Wrong() => Damage.Of($"its {attribute} is {Damage.Quote(text)}");
        T Parse(string word) => T.TryParse(word, CultureInfo.InvariantCulture, out T? number) ? number : throw Wrong();
        string[] words = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words.Length == count ? [.. words.Select(Parse)] : throw Wrong();
    }

    /// <summary>The text of a later element, without that of the elements in it.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> TextOf(long element)
    {
        while (Element < element)
        {
            if (!Next())
                yield break;
        }
        (char[] letters, byte[] bytes, int depth) = (new char[4096], new byte[4096], xml.Depth);
        for (bool isOpen = !xml.IsEmptyElement; isOpen && Step() && xml.Depth > depth;)
        {
            bool isText = xml.Depth == depth + 1
                && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace;
            for (int count; isText && (count = Parsed(() => xml.ReadValueChunk(letters, 0, letters.Length))) > 0;)
                yield return bytes.AsMemory(0, Encoding.ASCII.GetBytes(letters, 0, count, bytes, 0));
        }
    }

    public void Dispose() => xml.Dispose();

    private bool Step()
    {
        bool hasNode = Parsed(xml.Read);
        Element += xml.NodeType == XmlNodeType.Element ? 1 : 0;
        return hasNode;
    }

    private T Parsed<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (XmlException error)
        {
            throw Element == 0
                ? new InvalidDataException(VtiReader.OtherFormat, error)
                : Damage.Of($"its XML is cut short or not valid at line {error.LineNumber}", error);
        }
    }
}
