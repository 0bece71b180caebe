package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Catalogs;
import io.github.xqrest.engine.xml.DtdCache;
import io.github.xqrest.engine.xml.Entity;
import java.io.File;
import java.io.StringReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;

/** Finds the application's catalogs, and reads the files that catalogs name. */
public final class CatalogFiles {
    private static final String IN_ROOTS = "/catalog.xml";
    private static final URI STANDARD = URI.create("classpath:org/xmlresolver/catalog.xml");

    private final ModuleRoots roots;
    private final List<URI> configured;
    private final Catalogs standard = new Catalogs(List.of(STANDARD), this::find);

    public CatalogFiles(ModuleRoots roots, List<URI> configured) {
        this.roots = roots;
        this.configured = configured;
    }

    /** Loads the catalogs afresh. A faulty catalog is reported and left out. */
    public DtdCache load(Consumer<Problem> problems) {
        List<URI> sound = new ArrayList<>();
        for (URI uri : Stream.concat(
                        configured.stream(), roots.findInEach(IN_ROOTS).stream().map(ModuleRoots.Entry::uri))
                .toList()) {
            Entity file = find(uri);
            String fault =
                    file == null ? "It does not exist." : faultOf(file, configured.contains(uri), () -> sound.add(uri));
            if (fault != null) {
                problems.accept(new Problem(
                        new Origin(ModuleUris.pathOf(uri.toString()), 0),
                        "The catalog cannot be used. " + fault,
                        "Make it a well-formed OASIS XML catalog."));
            }
        }
        return new DtdCache(new Catalogs(sound, this::find), standard);
    }

    /** Returns the fault, or null. A catalog.xml in a root may be a product catalog, which is skipped but is not a fault. */
    private static @Nullable String faultOf(Entity file, boolean required, Runnable use) {
        boolean isCatalog = false;
        try {
            XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
            factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
            XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(file.text()));
            while (reader.hasNext()) {
                if (reader.next() == XMLStreamConstants.START_ELEMENT && !isCatalog) {
                    isCatalog = Catalogs.NAMESPACE.equals(reader.getNamespaceURI());
                    if (!isCatalog) {
                        return required ? "Its root is not in the namespace " + Catalogs.NAMESPACE + "." : null;
                    }
                }
            }
        } catch (XMLStreamException | QueryException malformed) {
            return required || isCatalog ? Values.oneLine(String.valueOf(malformed.getMessage())) : null;
        }
        use.run();
        return null;
    }

    private @Nullable Entity find(URI uri) {
        String scheme = String.valueOf(uri.getScheme());
        if (scheme.equals("file")) {
            return onDisk(uri, ResourcePolicy.toPath(uri.toString()));
        }
        if (scheme.equals(ModuleUris.SCHEME)) {
            ModuleRoots.Entry entry = roots.find(uri);
            Path climbed = entry == null ? roots.onDisk(uri) : null;
            return entry != null ? entity(entry) : climbed == null ? null : onDisk(climbed.toUri(), climbed);
        }
        if (!scheme.equals("classpath") && !uri.toString().matches("jar:(file|nested):.*")) {
            return null;
        }
        Resource packed = new DefaultResourceLoader().getResource(uri.toString());
        return packed.isReadable() ? entity(new ModuleRoots.Entry("", uri, packed)) : null;
    }

    static Entity entity(ModuleRoots.Entry entry) {
        return new Entity(
                entry.uri(),
                entry::bytes,
                entry.resource() instanceof FileSystemResource file ? unchanged(file.getFile()) : () -> true);
    }

    public static @Nullable Entity onDisk(URI uri, Path file) {
        return Files.isRegularFile(file) ? entity(new ModuleRoots.Entry("", uri, new FileSystemResource(file))) : null;
    }

    private static BooleanSupplier unchanged(File file) {
        long modified = file.lastModified();
        long size = file.length();
        return () -> file.lastModified() == modified && file.length() == size;
    }
}
