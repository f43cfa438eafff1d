# shellcheck shell=bash
# Switches a shell to conda-forge's lavapipe and validation layer, which are years newer than Debian's.
# It needs micromamba. From the checkout's root: . tools/current-mesa.sh

mesa=$PWD/build/mesa
[[ -d $mesa/conda-meta ]] || micromamba create --quiet --yes --prefix "$mesa" --override-channels -c conda-forge mesa-lavapipe vulkan-validation-layers >/dev/null

# The layer's manifest names its library with no path, which would find Debian's.
mkdir -p "$mesa/layers"
sed -E "s|(\"library_path\": *\")[^\"]*|\1$mesa/lib/libVkLayer_khronos_validation.so|" \
	"$mesa/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json" >"$mesa/layers/validation.json"
VK_ICD_FILENAMES=$(echo "$mesa"/share/vulkan/icd.d/lvp_icd*.json)
export VK_ICD_FILENAMES VK_LAYER_PATH=$mesa/layers
