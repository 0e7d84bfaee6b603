# Writes the table of codegen/ir/routines.h: cmake -DROOT=FOLDER -DOUTPUT=FILE -P EmbedRoutines.cmake
file(GLOB_RECURSE files RELATIVE "${ROOT}" "${ROOT}/*.h")
set(arrays "")
set(rows "")
foreach(file IN LISTS files)
  string(MAKE_C_IDENTIFIER "${file}" array)
  file(READ "${ROOT}/${file}" bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${array}[] = {${bytes}0};\n")
  string(APPEND rows "    {\"${file}\", (const char *)${array}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"codegen/ir/routines.h\"\n${arrays}"
     "const IrRoutines IR_ROUTINES[] = {\n${rows}    {0, 0}};\n")
