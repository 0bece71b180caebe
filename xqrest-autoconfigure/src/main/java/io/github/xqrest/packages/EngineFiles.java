package io.github.xqrest.packages;

import io.github.xqrest.application.Loading;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.resources.ModuleRoots;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Warns of the files that another engine would act on. */
final class EngineFiles {
    private EngineFiles() {}

    static void warnOf(Loading loading) {
        List<ModuleRoots.Entry> files = Stream.concat(
                        loading.codebase().files().stream(), Stream.ofNullable(loading.file("/.basex")))
                .toList();
        if (loading.engine().xml().profile() == Profile.NONE) {
            files.stream()
                    .filter(file -> file.path().matches(".*(/repo\\.xml|/\\.basex|\\.bxs)"))
                    .findFirst()
                    .ifPresent(file -> warn(
                            file,
                            loading,
                            "This file is from another engine, and some of that engine's answers differ from xqrest's own.",
                            "Set xqrest.compatibility to "
                                    + (file.path().endsWith(".xml")
                                            ? "exist."
                                            : "basex, or to basex-9 for BaseX 9 and earlier.")));
            return;
        }
        for (ModuleRoots.Entry file : files) {
            if (file.path().matches(".*/controller\\.xql?")) {
                warn(
                        file,
                        loading,
                        "eXist's controller is not run, so its URLs are not served.",
                        "Write them as RESTXQ functions.");
            } else if (file.path().endsWith(".bxs")) {
                warn(
                        file,
                        loading,
                        "BaseX's command scripts are not run.",
                        "Write the commands as db: calls in a %xqrest:startup function.");
            } else if (file.path().endsWith(".xconf")) {
                NodeInfo configuration = Nodes.element(Loading.attempt(
                        new Origin(file.path(), 0),
                        "Make the file well-formed.",
                        () -> loading.engine().resources().document(file),
                        loading::warn));
                warnOfConfiguration(configuration, file, loading);
            }
        }
    }

    private static void warnOfConfiguration(@Nullable NodeInfo configuration, ModuleRoots.Entry file, Loading loading) {
        for (NodeInfo trigger : Nodes.elements(Nodes.first(configuration, "triggers"))) {
            String name = Nodes.attribute(trigger, "class", "");
            // That one only finds the routes, which needs no trigger here.
            if (!name.endsWith(".RestXqTrigger")) {
                warn(
                        file,
                        loading,
                        "The trigger " + name + " is not run.",
                        "Call its code from the functions that store documents.");
            }
        }
        if (Nodes.elements(Nodes.first(configuration, "index")).stream()
                .anyMatch(index -> !index.getLocalPart().equals("lucene"))) {
            warn(
                    file,
                    loading,
                    "Of these index settings, only those for Lucene are followed.",
                    "Comparisons use indexes with nothing to configure.");
        }
        if (Nodes.first(configuration, "validation") != null
                && !"no".equals(Nodes.attribute(Nodes.first(configuration, "validation"), "mode"))) {
            warn(
                    file,
                    loading,
                    "Documents are not validated as they are stored.",
                    "Call validate:xsd() before storing them.");
        }
    }

    private static void warn(ModuleRoots.Entry file, Loading loading, String message, String remedy) {
        loading.warn(new Problem(new Origin(file.path(), 0), message, remedy));
    }
}
