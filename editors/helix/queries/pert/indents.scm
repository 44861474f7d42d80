[(block) (table) (arguments) (group)] @indent

["}" ")"] @outdent
