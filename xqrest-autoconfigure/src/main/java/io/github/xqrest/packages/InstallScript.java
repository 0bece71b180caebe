package io.github.xqrest.packages;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;

/**
 * The {@code prepare} or {@code finish} script of an eXist package.
 *
 * @param target the package's collection
 * @param folder where its files are
 */
public record InstallScript(CompiledModule module, String target, String folder, String version) {
    /** The scripts of a load, in the order in which they run. */
    record All(List<InstallScript> scripts) {}

    public String path() {
        return module.source().path();
    }

    /** Returns the URI of the document that says that the script has run for this version. */
    String receipt() {
        return "/.exist/installed" + target + "/" + version + path();
    }

    Map<String, GroundedValue> variables() {
        return Map.of("target", Values.string(target), "dir", Values.string(folder), "home", Values.string(folder));
    }
}
