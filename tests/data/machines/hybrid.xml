<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE topology SYSTEM "hwloc2.dtd">
<topology version="2.0">
 <object type="Machine" os_index="0" allowed_cpuset="0x000000ff" allowed_nodeset="0x1" cpuset="0x000000ff" complete_cpuset="0x000000ff" nodeset="0x1" complete_nodeset="0x1">
  <object type="NUMANode" os_index="0" local_memory="8589934592" cpuset="0x000000ff" complete_cpuset="0x000000ff" nodeset="0x1" complete_nodeset="0x1"/>
  <object type="Package" os_index="0" cpuset="0x000000ff" complete_cpuset="0x000000ff" nodeset="0x1" complete_nodeset="0x1">
   <info name="CPUModel" value="Two fast cores and four slow ones"/>
   <object type="L3Cache" cache_size="12582912" depth="3" cache_linesize="64" cache_type="0" cpuset="0x000000ff" complete_cpuset="0x000000ff" nodeset="0x1" complete_nodeset="0x1">
    <object type="L2Cache" cache_size="2097152" depth="2" cache_linesize="64" cache_type="0" cpuset="0x0000000f" complete_cpuset="0x0000000f" nodeset="0x1" complete_nodeset="0x1">
     <object type="Core" os_index="0" cpuset="0x00000001" complete_cpuset="0x00000001" nodeset="0x1" complete_nodeset="0x1">
      <object type="PU" os_index="0" cpuset="0x00000001" complete_cpuset="0x00000001" nodeset="0x1" complete_nodeset="0x1"/>
     </object>
     <object type="Core" os_index="1" cpuset="0x00000002" complete_cpuset="0x00000002" nodeset="0x1" complete_nodeset="0x1">
      <object type="PU" os_index="1" cpuset="0x00000002" complete_cpuset="0x00000002" nodeset="0x1" complete_nodeset="0x1"/>
     </object>
     <object type="Core" os_index="2" cpuset="0x00000004" complete_cpuset="0x00000004" nodeset="0x1" complete_nodeset="0x1">
      <object type="PU" os_index="2" cpuset="0x00000004" complete_cpuset="0x00000004" nodeset="0x1" complete_nodeset="0x1"/>
     </object>
     <object type="Core" os_index="3" cpuset="0x00000008" complete_cpuset="0x00000008" nodeset="0x1" complete_nodeset="0x1">
      <object type="PU" os_index="3" cpuset="0x00000008" complete_cpuset="0x00000008" nodeset="0x1" complete_nodeset="0x1"/>
     </object>
    </object>
    <object type="L2Cache" cache_size="1310720" depth="2" cache_linesize="64" cache_type="0" cpuset="0x00000030" complete_cpuset="0x00000030" nodeset="0x1" complete_nodeset="0x1">
     <object type="Core" os_index="4" cpuset="0x00000030" complete_cpuset="0x00000030" nodeset="0x1" complete_nodeset="0x1">
      <object type="PU" os_index="4" cpuset="0x00000010" complete_cpuset="0x00000010" nodeset="0x1" complete_nodeset="0x1"/>
      <object type="PU" os_index="5" cpuset="0x00000020" complete_cpuset="0x00000020" nodeset="0x1" complete_nodeset="0x1"/>
     </object>
    </object>
    <object type="L2Cache" cache_size="1310720" depth="2" cache_linesize="64" cache_type="0" cpuset="0x000000c0" complete_cpuset="0x000000c0" nodeset="0x1" complete_nodeset="0x1">
     <object type="Core" os_index="5" cpuset="0x000000c0" complete_cpuset="0x000000c0" nodeset="0x1" complete_nodeset="0x1">
      <object type="PU" os_index="6" cpuset="0x00000040" complete_cpuset="0x00000040" nodeset="0x1" complete_nodeset="0x1"/>
      <object type="PU" os_index="7" cpuset="0x00000080" complete_cpuset="0x00000080" nodeset="0x1" complete_nodeset="0x1"/>
     </object>
    </object>
   </object>
  </object>
 </object>
 <cpukind cpuset="0x0000000f">
  <info name="CoreType" value="IntelAtom"/>
  <info name="FrequencyMaxMHz" value="3000"/>
 </cpukind>
 <cpukind cpuset="0x000000f0">
  <info name="CoreType" value="IntelCore"/>
  <info name="FrequencyMaxMHz" value="4500"/>
 </cpukind>
</topology>
