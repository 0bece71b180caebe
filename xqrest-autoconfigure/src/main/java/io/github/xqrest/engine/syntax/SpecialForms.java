package io.github.xqrest.engine.syntax;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.SpecialForm;
import java.util.Map;
import net.sf.saxon.query.QueryModule;

/** Tells the parser which functions have a special form, and which profile holds. Saxon's static context of a compilation implements it. */
public interface SpecialForms {
    /** Returns the forms of the functions with this local name, by namespace. For most names there are none. */
    Map<String, SpecialForm> formsNamed(String localName);

    Profile profile();

    /** @param written the name of a function as it is written in a call */
    static Map<String, SpecialForm> of(String written, QueryModule module) {
        String localName = written.substring(Math.max(written.lastIndexOf(':'), written.lastIndexOf('}')) + 1);
        return ((SpecialForms) module.getUserQueryContext()).formsNamed(localName);
    }
}
