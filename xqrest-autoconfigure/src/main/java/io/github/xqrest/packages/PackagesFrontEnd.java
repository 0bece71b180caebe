package io.github.xqrest.packages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.Loading;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/** Reads the install scripts of eXist's packages, and warns of the files of other engines that have no effect here. */
public final class PackagesFrontEnd implements FrontEnd {

    private record Descriptor(String folder, List<String> scripts) {}

    /** Keeps the scripts out of the scan, where the calls that only they may make would be errors. */
    @Override
    public void claim(Loading loading) {
        descriptors(loading).forEach(descriptor -> loading.scan().claim(descriptor.scripts::contains));
    }

    @Override
    public void load(Loading loading) {
        List<InstallScript> scripts = new ArrayList<>();
        for (Descriptor descriptor : descriptors(loading)) {
            // The finish script relies on what the prepare script has done.
            Values.each(descriptor.scripts, path -> Optional.ofNullable(compile(path, descriptor.folder, loading)))
                    .stream()
                    .takeWhile(Optional::isPresent)
                    .map(Optional::orElseThrow)
                    .forEach(scripts::add);
        }
        loading.codebase().attach(new InstallScript.All(scripts));
        EngineFiles.warnOf(loading);
    }

    private static List<Descriptor> descriptors(Loading loading) {
        if (!loading.engine().xml().has(Profile.Switch.INSTALL_PACKAGES)) {
            return List.of();
        }
        return loading.codebase().files().stream()
                .filter(file -> file.path().endsWith("/repo.xml"))
                .map(file -> {
                    String folder = ModuleUris.folderOf(file.path());
                    NodeInfo meta = loading.xml(file.path());
                    return new Descriptor(
                            folder,
                            Stream.of("prepare", "finish")
                                    .map(step -> Nodes.text(meta, step))
                                    .filter(StringUtils::hasText)
                                    .map(script -> StringUtils.cleanPath(folder + script))
                                    .toList());
                })
                .toList();
    }

    private static @Nullable InstallScript compile(String path, String folder, Loading loading) {
        ModuleRoots.Entry file = loading.file(path);
        ModuleSource source = file == null ? null : loading.codebase().source(file.uri());
        if (file == null || source == null || source.isLibrary()) {
            loading.report(new Problem(
                    new Origin(folder + "repo.xml", 0),
                    "The install script " + path + " is missing, or is no main module.",
                    "Add it, or take it out of repo.xml."));
            return null;
        }
        try {
            Resources resources = loading.engine().resources();
            URI place = file.uri().resolve(UriUtils.encodePath(folder, UTF_8));
            String manifest = folder + "expath-pkg.xml";
            return new InstallScript(
                    loading.codebase().compileInstallScript(source),
                    StringUtils.trimTrailingCharacter(resources.deployed().placeOf(folder), '/'),
                    requireNonNullElse(resources.roots().onDisk(place), place).toString(),
                    Nodes.attribute(loading.file(manifest) == null ? null : loading.xml(manifest), "version", "0"));
        } catch (CompileException faulty) {
            faulty.problems().forEach(loading::report);
            loading.warn(new Problem(
                    new Origin(path, 0),
                    "This install script does not load, and so is not run.",
                    "Mend the problems that it reaches."));
            return null;
        }
    }
}
