package io.github.xqrest.functions;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.om.GroundedValue;

/**
 * Any value but a function, as the content of a stored document. This is a stored format: the kind, name and text of a
 * {@link SessionValue}, each as a length and UTF-8, then the number of its parts, and then each part.
 */
public final class StoredValue {
    public static final String MEDIA_TYPE = "application/vnd.xqrest.value";

    private StoredValue() {}

    public static Content of(GroundedValue value, Xml xml) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            write(SessionValue.of(value, xml), new DataOutputStream(bytes));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        } catch (QueryException function) {
            throw QueryException.of("basex:store", "A function cannot be stored.");
        }
        return new Content(Content.Kind.BINARY, MEDIA_TYPE, bytes.toByteArray());
    }

    private static void write(SessionValue value, DataOutputStream out) throws IOException {
        for (String field : List.of(value.kind(), value.name(), value.text())) {
            byte[] text = field.getBytes(UTF_8);
            out.writeInt(text.length);
            out.write(text);
        }
        out.writeInt(value.parts().size());
        for (SessionValue part : value.parts()) {
            write(part, out);
        }
    }

    public static GroundedValue restore(byte[] content, Xml xml) {
        try {
            return Provenance.asData(
                    read(new DataInputStream(new ByteArrayInputStream(content))).restore(xml));
        } catch (IOException | IllegalArgumentException damaged) {
            throw QueryException.of("db:get", "The resource is not a value that db:put-value has stored.");
        }
    }

    private static SessionValue read(DataInputStream in) throws IOException {
        SessionValue value = new SessionValue(text(in), text(in), text(in), new ArrayList<>());
        for (int left = in.readInt(); left > 0; left--) {
            value.parts().add(read(in));
        }
        return value;
    }

    private static String text(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readInt()), UTF_8);
    }
}
