package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.DeployedFiles;
import java.util.List;

/** eXist's {@code system:} and {@code repo:} modules, as far as they tell an application where it is. */
final class SystemFunctions {
    private static final String SERVER = "xmldb:exist://embedded-eXist-server";

    private SystemFunctions() {}

    static List<Library> libraries(DeployedFiles deployed) {
        return List.of(
                new Library(Namespaces.exist("system"))
                        .pure(
                                "get-module-load-path() as xs:string",
                                call -> Values.string(SERVER
                                        + DatabaseTree.parentOf(deployed.placeOf(ModuleUris.pathOf(call.baseUri())))))
                        .pure("get-product-name() as xs:string", call -> Values.string("xqrest"))
                        .pure(
                                "get-version() as xs:string",
                                call -> Values.string(requireNonNullElse(
                                        SystemFunctions.class.getPackage().getImplementationVersion(), "development"))),
                new Library(Namespaces.exist("repo"))
                        .pure("get-root() as xs:string", call -> Values.string(DeployedFiles.APPS)));
    }
}
