<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/gltf-binary">
    <comment>glTF model</comment>
    <glob pattern="*.glb"/>
    <magic><match type="string" offset="0" value="glTF"/></magic>
  </mime-type>
  <mime-type type="model/gltf+json">
    <comment>glTF model</comment>
    <glob pattern="*.gltf"/>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>Collada model</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="model/x-ms3d">
    <comment>MilkShape 3D model</comment>
    <glob pattern="*.ms3d"/>
    <magic><match type="string" offset="0" value="MS3D000000"/></magic>
  </mime-type>
  <mime-type type="model/x-md5mesh">
    <comment>MD5 model</comment>
    <glob pattern="*.md5mesh"/>
  </mime-type>
  <mime-type type="application/vnd.autodesk.fbx">
    <comment>FBX model</comment>
    <glob pattern="*.fbx"/>
    <magic>
      <match type="string" offset="0" value="Kaydara FBX Binary"/>
      <match type="string" offset="0:3" value="; FBX "/>
    </magic>
  </mime-type>
  <mime-type type="model/x-bvh">
    <comment>BVH motion capture</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.bvh"/>
  </mime-type>
  <!-- VRML has this extension too. Being a kind of GLB lets the content decide. -->
  <mime-type type="model/x-vrm">
    <comment>VRM avatar</comment>
    <sub-class-of type="model/gltf-binary"/>
    <glob pattern="*.vrm"/>
  </mime-type>
</mime-info>
