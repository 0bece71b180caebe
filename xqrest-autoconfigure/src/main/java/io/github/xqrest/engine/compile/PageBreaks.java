package io.github.xqrest.engine.compile;

import java.util.Properties;
import net.sf.saxon.Configuration;
import net.sf.saxon.lib.SerializerFactory;
import net.sf.saxon.serialize.Emitter;
import net.sf.saxon.serialize.HexCharacterReferenceGenerator;
import net.sf.saxon.serialize.XMLEmitter;

/** Text from a file may have form feeds, which markup cannot. There they are written as line feeds. */
final class PageBreaks extends SerializerFactory {
    PageBreaks(Configuration configuration) {
        super(configuration);
    }

    @Override
    protected Emitter newXMLEmitter(Properties properties) {
        return breakingLines(super.newXMLEmitter(properties));
    }

    @Override
    protected Emitter newXHTMLEmitter(Properties properties) {
        return breakingLines(super.newXHTMLEmitter(properties));
    }

    private static Emitter breakingLines(Emitter emitter) {
        ((XMLEmitter) emitter)
                .setCharacterReferenceGenerator(
                        (character, writer) -> HexCharacterReferenceGenerator.THE_INSTANCE.outputCharacterReference(
                                character == '\f' ? '\n' : character, writer));
        return emitter;
    }
}
