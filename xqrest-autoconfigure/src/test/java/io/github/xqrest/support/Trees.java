package io.github.xqrest.support;

import java.io.StringReader;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;

/** Parses XML for tests that start no application. */
public final class Trees {
    private Trees() {}

    public static NodeInfo document(String xml) {
        try {
            return new Configuration()
                    .buildDocumentTree(new StreamSource(new StringReader(xml)))
                    .getRootNode();
        } catch (XPathException malformed) {
            throw new IllegalArgumentException(malformed);
        }
    }
}
