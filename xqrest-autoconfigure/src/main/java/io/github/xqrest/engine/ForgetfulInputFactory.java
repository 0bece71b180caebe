package io.github.xqrest.engine;

import com.ctc.wstx.stax.WstxInputFactory;
import com.ctc.wstx.util.SymbolTable;

/**
 * A Woodstox factory whose readers leave no names behind. Woodstox otherwise keeps the names of up to 500 documents in a static table,
 * however long they are.
 */
public final class ForgetfulInputFactory extends WstxInputFactory {
    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized")
    public void updateSymbolTable(SymbolTable ofReader) {
        // The names go with their reader.
    }
}
